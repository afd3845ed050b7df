<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-sca-scene">
    <comment>SCA Desktop scene</comment>
    <sub-class-of type="application/json"/>
    <icon name="sca-desktop"/>
    <glob pattern="*.sca"/>
  </mime-type>
</mime-info>
