namespace Gateway.Pipeline.Stages;

internal static class Together
{
    /// <summary>
    /// Runs stages side by side until all have ended. The first to fail cancels the others, so that none waits for ever on a
    /// channel, and its fault is the one thrown.
    /// </summary>
    public static async Task RunAsync(IEnumerable<Func<CancellationToken, Task>> stages, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        Task? firstFailed = null;
        await foreach (var ended in Task.WhenEach([.. stages.Select(stage => Task.Run(() => stage(stop.Token), CancellationToken.None))]))
        {
            if (ended.IsCompletedSuccessfully || (ended.IsCanceled && stop.IsCancellationRequested)) continue;
            firstFailed ??= ended;
            await stop.CancelAsync();
        }

        await (firstFailed ?? Task.CompletedTask);
    }
}
