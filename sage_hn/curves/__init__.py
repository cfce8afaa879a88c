"""The Sage parents and elements that users hold. They check arguments and call down."""
