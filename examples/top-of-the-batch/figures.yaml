gaps: { experiments: [table_1], files: [published.csv], figures: [gaps] }
