"""The statement `signatures`: docs/signature-rules.md."""
