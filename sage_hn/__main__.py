"""``python -m sage_hn``."""

from _sage_hn_command import main

raise SystemExit(main())
