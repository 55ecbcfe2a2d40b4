// Table and register sizes that every program shares.
#ifndef SHARED_SIZES_P4
#define SHARED_SIZES_P4

#define MAX_PORTS 512
#define MAX_NODES 4096

#endif
