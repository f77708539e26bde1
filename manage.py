#!/usr/bin/env python3
from gaugebook.cli import main

if __name__ == "__main__":
    main()
