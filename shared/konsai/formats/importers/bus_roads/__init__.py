"""Travel times between stops, from where buses drive and how long they take."""
