from .edit import FormPage


class TablePage(FormPage):
    """Reading a file is slow, so it happens before the lock is taken."""

    template = "generic/table_form.html"
    locks = False
    max_body_bytes = 26 << 20  # A kept file, in Base64, beside a new one.
