"""All the mathematics: text to statements, statements to a model, a model to estimates."""
