from bundle.freezing import freeze

freeze()
