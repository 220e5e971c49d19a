/* Core 0's stack lies at the bottom of RAM, so an overflow faults instead of overwriting a plan. */
MEMORY {
    FLASH : ORIGIN = 0x10000000, LENGTH = 4096K
    STACK : ORIGIN = 0x20000000, LENGTH = 16K
    RAM   : ORIGIN = 0x20004000, LENGTH = 512K - 16K
}
_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);

/* The boot ROM looks for the image definition in the first 4 KiB. */
SECTIONS {
    .start_block : ALIGN(4) { KEEP(*(.start_block)); } > FLASH
} INSERT AFTER .vector_table;
_stext = ALIGN(ADDR(.start_block) + SIZEOF(.start_block), 8);
