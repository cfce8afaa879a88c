/* Holding SIGINT and SIGALRM back from Sage's own checks, which would raise them in any thread.
 *
 * The system chooses a signal's handler some time before it runs it, so to replace the handler for the length of a
 * postponement would let a signal slip in. Instead a gate stays in front of cysignals' handler. Any other handler
 * never tells Sage's checks, and is just replaced for that long.
 */

#include <Python.h>
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "struct_signals.h"

static const int interrupts[2] = {SIGINT, SIGALRM};
static struct sigaction behind_gate, set_aside[2];
static int is_set_aside[2];
static cysigs_t *sage_signals;
static pthread_t main_thread;
/* The GIL is held wherever the count of threads changes. */
static atomic_int postponing_threads, postponed_signal, in_gate;
static __thread int depth;

#define in_main_thread() pthread_equal(pthread_self(), main_thread)

static int send_postponed(void) {
    const int number = atomic_exchange(&postponed_signal, 0);
    if (number) pthread_kill(main_thread, number);
    return number;
}

static void note_signal(int number) {
    postponed_signal = number;
    /* The last thread may have left while this signal was on its way. */
    if (!postponing_threads) send_postponed();
}

static void gate(int number, siginfo_t *details, void *context) {
    if (!in_main_thread()) return (void)pthread_kill(main_thread, number);
    in_gate = 1;
    const int closed = postponing_threads;
    /* Inside one of Sage's calls, cysignals jumps and never comes back. */
    if (sage_signals->sig_on_count > 0) in_gate = 0;
    if (closed) note_signal(number);
    else if (behind_gate.sa_flags & SA_SIGINFO) behind_gate.sa_sigaction(number, details, context);
    else behind_gate.sa_handler(number);
    in_gate = 0;
}

static int belongs_to_cysignals(const struct sigaction *action) {
    Dl_info handler, state;
    return dladdr((void *)action->sa_handler, &handler) && dladdr(sage_signals, &state) && handler.dli_fbase == state.dli_fbase;
}

/* A notebook's kernel, for one, sets its handlers anew for each cell. */
static void catch_signals(void) {
    const struct sigaction noting = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (int k = 0; k < 2; k++) {
        struct sigaction action;
        sigaction(interrupts[k], NULL, &action);
        if (action.sa_sigaction == gate) continue;
        if (behind_gate.sa_handler ? action.sa_handler == behind_gate.sa_handler : belongs_to_cysignals(&action)) {
            behind_gate = action;
            action.sa_sigaction = gate, action.sa_flags |= SA_SIGINFO;
            sigaction(interrupts[k], &action, NULL);
        } else {
            is_set_aside[k] = !sigaction(interrupts[k], &noting, &set_aside[k]);
        }
    }
}

static void restore_handlers(void) {
    for (int k = 0; k < 2; is_set_aside[k++] = 0)
        if (is_set_aside[k]) sigaction(interrupts[k], &set_aside[k], NULL);
}

/* Tells whether that let a signal go. */
static int leave_postponement(void) {
    if (postponing_threads == 1) restore_handlers();
    return !--postponing_threads && send_postponed();
}

static void give_way(void) {
    Py_BEGIN_ALLOW_THREADS
    usleep(1000);
    Py_END_ALLOW_THREADS
}

static void postpone_signals(void) {
    if (depth++) return;
    /* Other threads could put an interrupt off for ever, so they first let the main one take it. */
    for (int patience = 50;; patience--) {
        if (!postponing_threads++) catch_signals();
        if (in_main_thread()) return;
        while (in_gate) sched_yield();
        if (!patience || !(postponed_signal || sage_signals->interrupt_received)) break;
        leave_postponement();
        give_way();
    }
    if (sage_signals->interrupt_received) {
        postponed_signal = sage_signals->interrupt_received;
        sage_signals->interrupt_received = 0;
    }
}

static void resume_signals(void) {
    if (!--depth && leave_postponement() && !in_main_thread()) give_way();
}

/* In the child of a fork, no other thread is left. */
static void adopt_thread(unsigned long thread, cysigs_t *signals) {
    main_thread = (pthread_t)thread, sage_signals = signals;
    if (!depth) restore_handlers();
    postponing_threads = depth > 0;
    postponed_signal = in_gate = 0;
}
