from masked_symnmf.cli.main import main

raise SystemExit(main())
