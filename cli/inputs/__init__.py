"""What users hand in: the flags that describe an instance, and the workbook to start from."""
