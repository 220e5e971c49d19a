/* Core 0's stack lies at the bottom of RAM, so an overflow faults instead of overwriting a plan. */
MEMORY {
    BOOT2 : ORIGIN = 0x10000000, LENGTH = 0x100
    FLASH : ORIGIN = 0x10000100, LENGTH = 2048K - 0x100
    STACK : ORIGIN = 0x20000000, LENGTH = 13K
    RAM   : ORIGIN = 0x20003400, LENGTH = 264K - 13K
}
_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);

SECTIONS {
    .boot2 ORIGIN(BOOT2) : { KEEP(*(.boot2)); } > BOOT2
} INSERT BEFORE .text;
