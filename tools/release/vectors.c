// Starts a program on the Cortex-M7 of qemu's mps2-an500 board: switches on the floating-point unit, and
// hands over to the C library.
#include <stdint.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xe000ed88)

enum { FULL_ACCESS_TO_FPU = 0xf << 20, STACK_TOP = 0x20400000 };

void _start(void);

static void on_reset(void) {
    COPROCESSOR_ACCESS |= FULL_ACCESS_TO_FPU;
    __asm__ volatile("dsb\n\tisb");
    _start();
}

__attribute__((section(".vectors"))) const struct {
    uint32_t stack;
    void (*reset)(void);
} vectors = {STACK_TOP, on_reset};
