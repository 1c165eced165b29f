using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Logs;

/// <summary>
/// One connection to a logging sensor. It keeps the log running, fetches it now and then, and streams while that is wanted.
/// The link stays up in between, so that a guided task can begin at once.
/// </summary>
/// <param name="link">The connection.</param>
/// <param name="driver">The vendor's commands over it.</param>
/// <param name="session">Its stream.</param>
/// <param name="log">The site's log.</param>
/// <param name="route">The way by which the link was made.</param>
/// <param name="reporter">Is told how the sensor is doing.</param>
/// <param name="onWorking">Called whenever the connection has shown that it works.</param>
internal sealed class LoggingConnection(
    ILink link, ILoggingDriver driver, SensorSession session, LogKeeper log, ISensorRoute route, SensorReporter reporter,
    Action onWorking)
{
    private const string NoTime = "The gateway does not know the time yet, so the log stays on the sensor. "
        + "Check that it can reach a time server, or set Storage:TrustClock.";

    private double _fetchDueS, _lookDueS, _pollDueS;
    private string? _storeProblem;

    private double NowS => session.Clock.NowS;

    /// <summary>Returns when a new link should be made though nothing is wrong.</summary>
    /// <exception cref="SensorFault">The connection has failed.</exception>
    public async Task RunAsync(CancellationToken cancel)
    {
        session.EndStream();
        log.MustYield = () => log.IsStreamWanted || route.HasBetterWay;
        log.Progressed = Report;
        log.Meet(await driver.OpenAsync(cancel));
        await LookAsync(cancel);
        while (true)
        {
            await PollAsync(cancel);
            if (log.IsStreamWanted) await StreamAsync(cancel);
            else if (driver.NeedsNewLink || route.HasBetterWay) return;
            else if (NowS >= _fetchDueS && log.CanTellTime) await FetchAsync(cancel);
            else if (NowS >= _lookDueS) await LookAsync(cancel);

            onWorking();
            Report();
            await PauseAsync(cancel);
        }
    }

    private void Report() => reporter.Recording(session, _storeProblem ?? log.Problem ?? (log.CanTellTime ? null : NoTime));

    private async Task PauseAsync(CancellationToken cancel)
    {
        if (await session.WaitAsync(link.Broken, session.Settings.Watch, cancel)) throw await link.Broken;
        if (session.Output.Refusal is { } refusal) throw SensorFault.Unusable(refusal);
    }

    private async Task PollAsync(CancellationToken cancel)
    {
        if (NowS < _pollDueS) return;
        _pollDueS = NowS + session.Settings.Battery.TotalSeconds;
        await driver.PollAsync(cancel);
    }

    /// <summary>One that cannot log for now, as on its charger, is looked at again soon.</summary>
    private async Task<bool> LookAsync(CancellationToken cancel)
    {
        await driver.KeepLoggingAsync(log, cancel);
        _lookDueS = NowS + (log.State.IsRecording ? log.FetchEvery : session.Settings.Battery).TotalSeconds;
        return await TryStoringAsync(() => log.SaveAsync(cancel));
    }

    private async Task FetchAsync(CancellationToken cancel)
    {
        var (storedBefore, hasYielded) = (log.StoredSamples, false);
        try
        {
            _storeProblem = null;
            if (await LookAsync(cancel)) await TryStoringAsync(async () => hasYielded = !await driver.FetchAsync(log, cancel));
        }
        finally
        {
            log.EndDownload();
            if (log.StoredSamples > storedBefore) onWorking();
        }

        await TryStoringAsync(() => log.SaveAsync(cancel));
        if (!hasYielded) _fetchDueS = NowS + log.FetchEvery.TotalSeconds;
        _lookDueS = log.State.IsRecording ? NowS + log.FetchEvery.TotalSeconds : NowS;
    }

    private async Task StreamAsync(CancellationToken cancel)
    {
        session.BeginStream();
        try
        {
            await driver.StartAsync(cancel);
            await TryStoringAsync(() => log.SaveAsync(cancel));
            for (var watch = new StreamWatch(session); log.IsStreamWanted;)
            {
                await PauseAsync(cancel);
                await PollAsync(cancel);
                if (!watch.IsFlowing(isSetUp: true)) continue;
                onWorking();
                reporter.Streaming(session, watch.Meter);
            }
        }
        finally
        {
            // Also when the gateway is stopping: a sensor that cannot do both must go back to logging.
            session.EndStream();
            using var deadline = new CancellationTokenSource(session.Settings.Silence);
            if (!link.Broken.IsCompleted)
                await driver.StopAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await LookAsync(cancel);
    }

    /// <summary>A full disk stops the fetching, but neither the logging nor a stream.</summary>
    private async Task<bool> TryStoringAsync(Func<Task> store)
    {
        try
        {
            await store();
            return true;
        }
        catch (IOException fault)
        {
            _storeProblem = $"Its log cannot be stored, and stays on the sensor. {fault.Message}";
            return false;
        }
    }
}
