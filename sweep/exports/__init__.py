"""Files for other tools: CCSDS orbit messages and CSV."""
