"""``python -m sage_hn``."""

from sage_hn.cli import main

raise SystemExit(main())
