"""All that is asked of arguments: `inputs` reads one, `questions` knows what each call needs."""
