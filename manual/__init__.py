"""What makes the manual's site, gallery and pictures. It runs in a checkout, as `./run docs`."""
