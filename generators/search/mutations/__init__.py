"""Small changes to a program. They know the language, and nothing of any pass or its mistakes."""
