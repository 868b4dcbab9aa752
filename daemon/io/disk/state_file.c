#include "io/disk/state_file.h"

#include "base/text.h"
#include "config/config.h"
#include "config/textfile.h"
#include "io/allowance.h"
#include "io/disk/files.h"
#include "io/disk/state.h"
#include "io/log.h"
#include "io/loop.h"

#include <stdlib.h>
#include <string.h>

#define FILE_NAME "state.json"
#define FILE_MAX  (256 * 1024)
/* Of writes for a rate or an identity, which an odd instrument could change without end. */
#define ROUTINE_BURST 30
#define RETRY_MS      5000

enum need {
    NEED_NONE,
    NEED_ROUTINE,
    NEED_URGENT, /* safety rests on it */
};

struct state_file {
    struct hub *hub;
    char folder[PATH_SIZE];
    bool touched, busy, finishing;
    enum need need;
    uint64_t retry_ms; /* after a failure; else 0 */
    struct allowance allowance;
    struct trouble trouble;
    /* While `busy`, the thread's. */
    struct job {
        uv_work_t work;
        char folder[PATH_SIZE];
        char *text;
        int error;
    } job;
    struct state state;
};

struct state_file *state_file_new(struct hub *hub)
{
    struct state_file *file = calloc(1, sizeof(*file));

    if (file)
        file->hub = hub;
    return file;
}

void state_file_free(struct state_file *file)
{
    free(file);
}

static void require(struct state_file *file, enum need need)
{
    file->need = MAX(file->need, need);
    file->touched = true;
}

bool state_file_load(struct state_file *file, const char *folder)
{
    char path[FILE_PATH_SIZE];
    struct textfile stored;

    text_copy(file->folder, sizeof(file->folder), folder);
    text_format(path, sizeof(path), "%s/" FILE_NAME, folder);
    make_folder(folder);
    bool missing = !textfile_read(&stored, path, FILE_MAX) && errno == ENOENT;
    const char *cause =
        stored.text ? state_parse(&file->state, stored.text, strlen(stored.text)) : stored.error;
    if (cause)
        require(file, NEED_ROUTINE);
    if (cause && !missing)
        log_daemon(LOG_WARNING, "starting without %s: %s", path, cause);
    free(stored.text);
    return file->state.airborne;
}

void state_file_move(struct state_file *file, const char *folder)
{
    if (strcmp(file->folder, folder) != 0)
        require(file, NEED_URGENT);
    text_copy(file->folder, sizeof(file->folder), folder);
}

/* The count, if there is none of that name. */
static size_t find(const struct state *state, const char *name)
{
    size_t at = 0;

    while (at < state->count && strcmp(state->memories[at].name, name) != 0)
        at++;
    return at;
}

void state_file_recall(const struct state_file *file, struct device *device)
{
    size_t at = find(&file->state, device->record.settings.name);

    if (at < file->state.count)
        device_recall(device, &file->state.memories[at]);
}

static struct device_memory *add_memory(struct state_file *file)
{
    struct state *state = &file->state;

    for (size_t at = 0; state->count == MEMORIES_MAX; at++) {
        struct device_memory *memory = &state->memories[at];
        /* Only a file that someone has edited has a name twice. */
        if (!hub_find_device(file->hub, memory->name) || find(state, memory->name) < at)
            memmove(memory, memory + 1, (--state->count - at) * sizeof(*memory));
    }
    return memset(&state->memories[state->count++], 0, sizeof(struct device_memory));
}

void state_file_remember(struct state_file *file, const struct device *device)
{
    struct state *state = &file->state;
    size_t at = find(state, device->record.settings.name);
    struct device_memory *kept = at < state->count ? &state->memories[at] : add_memory(file);
    struct device_memory now;

    device_remember(device, &now);
    if (now.outer.exchange != kept->outer.exchange || now.inner.exchange != kept->inner.exchange ||
        now.inner.baud != kept->inner.baud)
        require(file, NEED_URGENT);
    else if (memcmp((void *)&now, (void *)kept, sizeof(now)) != 0)
        require(file, NEED_ROUTINE);
    memcpy(kept, &now, sizeof(now));
}

void state_file_touch(struct state_file *file)
{
    file->touched = true;
}

COLD static void take_stock(struct state_file *file)
{
    bool airborne = file->hub->flight.state == FLIGHT_AIRBORNE;

    if (airborne != file->state.airborne)
        require(file, NEED_URGENT);
    file->state.airborne = airborne;
    for (size_t slot = 0; slot < DEVICES_MAX; slot++) {
        if (file->hub->devices[slot])
            state_file_remember(file, file->hub->devices[slot]);
    }
}

static void write_job(uv_work_t *work)
{
    struct job *job = CONTAINER_OF(work, struct job, work);

    errno = ENOMEM;
    job->error = job->text && replace_file(job->folder, FILE_NAME, job->text) ? 0 : errno;
}

static void on_written(uv_work_t *work, int status)
{
    struct state_file *file = CONTAINER_OF(work, struct state_file, job.work);

    (void)status;
    free(file->job.text);
    file->busy = false;
    file->touched = true;
    file->retry_ms = file->job.error ? loop_now() + RETRY_MS : 0;
    if (file->job.error)
        trouble_set(&file->trouble, TOPIC_DAEMON, NULL,
                    "Cannot save the state in %.80s: %s. A restart forgets the flight state.",
                    file->job.folder, strerror(file->job.error));
    else
        trouble_clear(&file->trouble);
}

static bool is_due(struct state_file *file)
{
    if (file->need == NEED_URGENT || file->finishing)
        return file->need != NEED_NONE;
    if (file->retry_ms)
        return loop_now() >= file->retry_ms;
    return file->need == NEED_ROUTINE &&
           allowance_take(&file->allowance, ROUTINE_BURST, loop_now());
}

HOT void state_file_advance(struct state_file *file)
{
    while (file->touched && !file->busy) {
        take_stock(file);
        file->touched = false;
        if (!is_due(file)) {
            hub_saved(file->hub, loop_now()); /* which may touch it again */
            continue;
        }
        file->need = NEED_NONE;
        file->busy = true;
        file->job.text = state_format(&file->state);
        text_copy(file->job.folder, sizeof(file->job.folder), file->folder);
        uv_queue_work(uv_default_loop(), &file->job.work, write_job, on_written);
    }
}

bool state_file_finish(struct state_file *file)
{
    if (!file->finishing)
        require(file, file->retry_ms ? NEED_ROUTINE : NEED_NONE);
    file->finishing = true;
    state_file_advance(file);
    return !file->busy;
}

const char *state_file_trouble(const struct state_file *file)
{
    return file->trouble.text;
}
