"""Tables as spreadsheets save them, whatever they hold."""
