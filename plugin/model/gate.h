/* Lets the first of many threads do a piece of work that all of them need.
 *
 * The work is named by two numbers. Threads that arrive together must name the same work, which
 * holds for instances that a simulator evaluates at one time. */
#ifndef PHOTODMD_GATE_H
#define PHOTODMD_GATE_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    _Atomic double done[2];
    atomic_bool busy;
} Gate;

static inline bool gate_is_done(Gate *gate, double first, double second) {
    return atomic_load_explicit(&gate->done[0], memory_order_acquire) == first &&
           atomic_load_explicit(&gate->done[1], memory_order_acquire) == second;
}

/* Publishes the work. A negative `first` names no work, and so forgets what was done. */
static inline void gate_leave(Gate *gate, double first, double second) {
    atomic_store_explicit(&gate->done[0], first, memory_order_release);
    atomic_store_explicit(&gate->done[1], second, memory_order_release);
    atomic_store_explicit(&gate->busy, false, memory_order_release);
}

/* False once the work is done. True if the caller is to do it, and then to call gate_leave. */
static inline bool gate_enter(Gate *gate, double first, double second) {
    if (gate_is_done(gate, first, second))
        return false;
    while (atomic_exchange_explicit(&gate->busy, true, memory_order_acquire))
        continue;
    if (!gate_is_done(gate, first, second))
        return true;
    atomic_store_explicit(&gate->busy, false, memory_order_release);
    return false;
}

#endif
