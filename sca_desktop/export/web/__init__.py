"""A scene as one web page. docs/web-page.md says what it holds."""
