"""Our own formats: the pairs table, people, statuses and matchings. Their headings are fixed."""
