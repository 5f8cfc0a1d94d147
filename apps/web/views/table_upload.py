from .edit import FormPageView, FormT

# A kept file, in Base64, beside a new one.
MAX_BODY_BYTES = 26 << 20


class TableUploadView(FormPageView[FormT]):
    """For a `TableForm`. Reading a file is slow, so it happens before the lock is taken."""

    template_name = "generic/table_form.html"
    validates_before_lock = True
    max_body_bytes = MAX_BODY_BYTES
