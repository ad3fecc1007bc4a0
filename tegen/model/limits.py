"""The largest input that tegen accepts. Each limit is far above what a backbone needs."""

MAX_FILE_BYTES = 256 * 2**20  # a traffic file, or a file to import
MAX_INVENTORY_BYTES = 16 * 2**20
MAX_NESTING = 32
MAX_ROUTERS = 2000
MAX_LINKS = 20_000
MAX_PARALLEL_ROWS = 256  # links-table rows, or IS-IS adjacencies, between two routers
MAX_PARALLEL_LINKS = 256
MAX_PREFIXES = 100_000  # with edge interfaces
MAX_ROUTER_PREFIXES = 1000  # likewise, on one router
MAX_DELAY_MS = 1_000_000
MAX_YAML_VALUES = 1_000_000  # keys and values, with aliases and merges written out
MAX_SCALAR_CHARACTERS = 4096
MAX_INVENTORY_PROBLEMS = 100
MAX_MATRICES = 300  # a day of five-minute samples is 288
MAX_COUNTER_SAMPLES = 24  # of more times than this, the busiest are used
MAX_PLAN_BYTES = 4 * 2**30
MAX_PLANNING_BYTES = 32 * 2**30
MAX_TABLE_ROWS = 5_000_000  # lines of a CSV file
MAX_LINE_CHARACTERS = 1_000_000  # likewise
MAX_SHEET_CELLS = 20_000_000
MAX_UNPACKED_BYTES = 256 * 2**20  # an xlsx workbook
MAX_PACKING_RATIO = 100  # likewise
MAX_CONFIG_FILES = 50_000  # files in a folder of configs to import, or rows of a devices table
MAX_IMPORT_ENTRIES = 1_000_000  # elements and keys of an XML, GML or SNDlib file; NetBox interfaces
