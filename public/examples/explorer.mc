total = max(width * 2, height) + margin
