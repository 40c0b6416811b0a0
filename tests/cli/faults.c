// Preloaded into huff, this makes an ordinary file system act like an odd one.
//
// `NO_X=95` in the environment makes the calls named X below fail with error 95. `TRACE=FILE` gets
// a line for each call that decides what is on disk. `SIGNAL_AT_END=15` sends that signal along
// with the end of the input. `AT_FIRST_SYNC=SCRIPT` runs that script before the first sync.
// `TRACE_DRAFTS` adds each new file to the trace, and `LEASED=3` makes a walk's first opens fail.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))
#define REFUSE(what, when) \
    if (getenv("NO_" #what) && (when)) return errno = atoi(getenv("NO_" #what)), -1

static void trace(const char *call, const char *name) {
    FILE *file = getenv("TRACE") ? fopen(getenv("TRACE"), "a") : NULL;
    if (file) fprintf(file, "%s %s\n", call, name), fclose(file);
}

#define OPEN(function) \
    int function(int at, const char *path, int flags, ...) { \
        va_list rest; \
        va_start(rest, flags); \
        int mode = va_arg(rest, int); \
        va_end(rest); \
        REFUSE(UNNAMED, (flags & O_TMPFILE) == O_TMPFILE); \
        if (getenv("TRACE_DRAFTS") && (flags & O_TMPFILE) == O_TMPFILE) trace("draft", path); \
        static int tries; \
        if (getenv("LEASED") && flags & O_NONBLOCK && tries++ < atoi(getenv("LEASED"))) \
            return errno = EWOULDBLOCK, -1; \
        return REAL(function)(at, path, flags, mode); \
    }
OPEN(openat)
OPEN(openat64)

int linkat(int from_at, const char *from, int to_at, const char *to, int flags) {
    REFUSE(LINK, 1);
    REFUSE(LINK_BY_DESCRIPTOR, flags & AT_EMPTY_PATH);
    int result = REAL(linkat)(from_at, from, to_at, to, flags);
    if (result == 0) trace("link", to);
    return result;
}

int renameat(int from_at, const char *from, int to_at, const char *to) {
    REFUSE(RENAME, 1);
    trace("rename", to);
    return REAL(renameat)(from_at, from, to_at, to);
}

int renameat2(int from_at, const char *from, int to_at, const char *to, unsigned flags) {
    REFUSE(CAREFUL_RENAME, 1);
    trace("rename", to);
    return REAL(renameat2)(from_at, from, to_at, to, flags);
}

int unlinkat(int at, const char *path, int flags) {
    trace("remove", path);
    return REAL(unlinkat)(at, path, flags);
}

int fsync(int fd) {
    struct stat status;
    char link[32], path[4096] = "";
    int directory = fstat(fd, &status) == 0 && S_ISDIR(status.st_mode);
    REFUSE(DIRECTORY_SYNC, directory);
    REFUSE(FILE_SYNC, !directory);
    REFUSE(BASE_SYNC, !directory && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY);
    static int tries, calls;
    REFUSE(FIRST_SYNC, tries++ == 0);
    if (getenv("AT_FIRST_SYNC") && calls++ == 0) unsetenv("LD_PRELOAD"), system(getenv("AT_FIRST_SYNC"));
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    trace("sync", directory && readlink(link, path, sizeof path - 1) > 0 ? path : "file");
    return REAL(fsync)(fd);
}

// The real call would wait for all else that is being written to the disk.
int syncfs(int fd) {
    trace("sync", "all");
    return 0;
}

int posix_spawnp(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const words[], char *const variables[]) {
    trace("start", path);
    return REAL(posix_spawnp)(pid, path, actions, attributes, words, variables);
}

int fchmod(int fd, mode_t mode) {
    REFUSE(MODE, 1);
    return REAL(fchmod)(fd, mode);
}

int futimens(int fd, const struct timespec times[2]) {
    REFUSE(TIMES, 1);
    return REAL(futimens)(fd, times);
}

off64_t lseek64(int fd, off64_t offset, int whence) {
    REFUSE(SEEK, 1);
    return REAL(lseek64)(fd, offset, whence);
}

int statx(int at, const char *path, int flags, unsigned mask, struct statx *status) {
    REFUSE(STATUS, flags & AT_EMPTY_PATH);
    return REAL(statx)(at, path, flags, mask, status);
}

ssize_t read(int fd, void *room, size_t len) {
    ssize_t got = REAL(read)(fd, room, len);
    struct stat own, input;
    if (got == 0 && getenv("SIGNAL_AT_END") && fstat(fd, &own) == 0 && fstat(0, &input) == 0 &&
        own.st_ino == input.st_ino)
        kill(getpid(), atoi(getenv("SIGNAL_AT_END")));
    return got;
}
