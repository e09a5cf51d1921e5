"""Level rules, and the files that describe levels, protocols, questionnaires and languages."""
