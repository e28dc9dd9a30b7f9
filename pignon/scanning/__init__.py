"""Reads scanned answer sheets: files to pages, pages to boxes, boxes to text."""
