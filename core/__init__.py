"""What the pages of every app share: lists, forms, access rules, uploads and the frame."""
