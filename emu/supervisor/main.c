/*
 * Runs a routing daemon in a PID namespace of its own, so that none of its processes outlives the
 * run, even if it moves into the background. Internal: testbeds and field runs start this program.
 *
 * It ends when the daemon's last process has ended, with that process's exit status, or 128 plus
 * its signal. SIGTERM ends the daemon.
 */
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define CANNOT_START 127
#define SIGNALLED 128
#define GRACE_SECONDS 3
#define ALL_PROCESSES (-1)

static int fail(const char *action, const char *subject)
{
    fprintf(stderr, "cannot %s %s: %s\n", action, subject, strerror(errno));
    return CANNOT_START;
}

/* Passes SIGTERM on to `target`, and waits for all children. The signals must be blocked. */
static int supervise(pid_t target, const sigset_t *signals)
{
    int last = 0;

    for (;;) {
        int number = sigwaitinfo(signals, NULL);
        int status = 0;
        pid_t ended = 0;

        if (number == SIGTERM || number == SIGALRM)
            kill(target, number == SIGTERM ? SIGTERM : SIGKILL);
        if (number == SIGTERM && target == ALL_PROCESSES)
            alarm(GRACE_SECONDS);
        while ((ended = waitpid(-1, &status, WNOHANG)) > 0)
            last = WIFSIGNALED(status) ? SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
        if (ended < 0)
            return last;
    }
}

/* /proc and /sys should show the daemon its own processes and interfaces. Most need neither. */
static void mount_own_views(void)
{
    if (unshare(CLONE_NEWNS) == 0 && mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL) == 0) {
        mount("proc", "/proc", "proc", 0, NULL);
        mount("sysfs", "/sys", "sysfs", 0, NULL);
    }
}

/* The first process of the new namespace. When it ends, the kernel kills all others there. */
static int run_as_init(char **command, const sigset_t *signals)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    mount_own_views();

    pid_t daemon = fork();

    if (daemon > 0)
        return supervise(ALL_PROCESSES, signals);
    if (daemon == 0) {
        sigset_t none;

        sigemptyset(&none);
        sigprocmask(SIG_SETMASK, &none, NULL);
        signal(SIGPIPE, SIG_DFL);
        execvp(command[0], command);
    }
    return fail("run", command[0]);
}

int main(int argc, char **argv)
{
    sigset_t signals;

    if (argc < 2) {
        fputs("manet6: this program is started by ./manet6 testbed and ./manet6 field\n", stderr);
        return 2;
    }
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGCHLD);
    sigaddset(&signals, SIGALRM);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (unshare(CLONE_NEWPID) != 0)
        return fail("make", "a PID namespace");

    pid_t init = fork();

    if (init < 0)
        return fail("run", argv[1]);
    return init == 0 ? run_as_init(argv + 1, &signals) : supervise(init, &signals);
}
