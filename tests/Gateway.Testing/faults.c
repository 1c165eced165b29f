// Preloaded into a program under test. It moves that program's clocks and fails its card, as FaultyMachine.cs directs through
// a file that both have mapped.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

struct orders { int64_t wall_s, skipped_s, failing_syncs, failing_reads, full; };

static const struct orders none;
static const volatile struct orders *orders = &none;
static const char *card;
static int (*system_clock)(clockid_t, struct timespec *);

__attribute__((constructor)) static void start(void)
{
    system_clock = dlsym(RTLD_NEXT, "clock_gettime");
    card = getenv("FAULTS_CARD");
    int file = open(getenv("FAULTS_ORDERS"), O_RDONLY);
    orders = mmap(NULL, sizeof none, PROT_READ, MAP_SHARED, file, 0);
    close(file);
}

// The coarse clock, which times .NET's timers, is left alone: skipping ahead makes no deadline pass.
static int64_t lead_s(clockid_t clock)
{
    return clock == CLOCK_REALTIME ? orders->wall_s + orders->skipped_s : clock == CLOCK_MONOTONIC ? orders->skipped_s : 0;
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
    int result = system_clock ? system_clock(clock, now) : syscall(SYS_clock_gettime, clock, now);
    now->tv_sec += lead_s(clock);
    return result;
}

// The kernel waits by its own clocks. A deadline after 2001 is on the wall clock.
int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline)
{
    clockid_t clock = deadline->tv_sec > 1000000000 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    struct timespec real = { deadline->tv_sec - lead_s(clock), deadline->tv_nsec };
    return pthread_cond_clockwait(condition, mutex, clock, &real);
}

static int fails(int64_t is_ordered, int file, int error)
{
    char link[32], path[4096] = "";
    if (!is_ordered) return 0;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (readlink(link, path, sizeof path - 1) < 0 || strncmp(path, card, strlen(card)) != 0) return 0;
    errno = error;
    return 1;
}

int fsync(int file) { return fails(orders->failing_syncs, file, EIO) ? -1 : syscall(SYS_fsync, file); }

int fdatasync(int file) { return fsync(file); }

ssize_t pread(int file, void *bytes, size_t count, off_t at)
{
    return fails(orders->failing_reads, file, EIO) ? -1 : syscall(SYS_pread64, file, bytes, count, at);
}

ssize_t pwrite(int file, const void *bytes, size_t count, off_t at)
{
    return fails(orders->full, file, ENOSPC) ? -1 : syscall(SYS_pwrite64, file, bytes, count, at);
}

ssize_t pread64(int file, void *bytes, size_t count, off64_t at) { return pread(file, bytes, count, at); }

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t at) { return pwrite(file, bytes, count, at); }
