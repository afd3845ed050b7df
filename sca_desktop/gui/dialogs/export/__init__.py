"""The dialogs that export a picture, a video or data."""
