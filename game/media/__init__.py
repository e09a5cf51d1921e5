"""From the files of pictures and videos to pixels and sound, as a usual viewer or player would give them."""
