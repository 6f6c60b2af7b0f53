"""What decides, in exact arithmetic: graphs, rings and the certificate."""
