using System.Threading.Channels;

namespace Gateway.Pipeline.Stages;

/// <summary>Work that goes on beside other work until it is done or stopped.</summary>
internal delegate Task Stage(CancellationToken stop);

internal static class TaskGroup
{
    /// <summary>
    /// Runs stages side by side until all have ended. The first to fail stops the others, so that none waits for ever on a
    /// channel, and its fault is the one thrown. Being stopped is no fault.
    /// </summary>
    public static async Task RunAsync(IEnumerable<Stage> stages, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var running = stages.Select(stage => Task.Run(() => stage(stop.Token), CancellationToken.None)).ToList();
        Task? firstFailed = null;
        await foreach (var ended in Task.WhenEach(running))
        {
            if (ended.IsCompletedSuccessfully || (ended.IsCanceled && stop.IsCancellationRequested)) continue;
            firstFailed ??= ended;
            await stop.CancelAsync();
        }

        await (firstFailed ?? Task.CompletedTask);
    }

    /// <summary>Closes a stage's output when it ends, passing on any fault.</summary>
    public static async Task ThenComplete<T>(Task stage, ChannelWriter<T> output)
    {
        try
        {
            await stage;
            output.Complete();
        }
        catch (Exception fault)
        {
            output.Complete(fault);
            throw;
        }
    }
}
