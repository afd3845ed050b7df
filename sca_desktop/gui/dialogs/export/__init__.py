"""The dialogs that export a picture, a video, data or a web page."""
