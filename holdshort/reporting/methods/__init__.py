"""The Methods of a study, made from the settings that its recordings hold."""
