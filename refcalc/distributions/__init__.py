"""One short module of formulas for each distribution; `law` turns them into functions."""
