"""The two ways in which a request for a true value can fail."""


class DomainError(ValueError):
    """An argument is not a number, or lies outside the function's domain."""


class PrecisionError(ArithmeticError):
    """The value could not be proved within the budget."""
