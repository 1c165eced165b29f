using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Supervision;

/// <summary>Keeps one sensor of any vendor streaming: connects, watches, and starts again whatever goes wrong.</summary>
internal sealed class SensorSupervisor(
    Site site, SampleRates rates, ISensorRoute route, ISensorListener listener,
    SteadyClock clock, LinkSettings settings, ILogger logger)
{
    /// <summary>After this long without arrivals, samples that the clock holds back will learn no more by waiting.</summary>
    private const double FlushAfterS = 1.5;

    private readonly SensorReporter _reporter = new(site, listener, logger);
    private int _failuresInARow;

    /// <summary>Returns only when cancelled.</summary>
    public async Task RunAsync(CancellationToken cancel)
    {
        _reporter.Connecting();
        var lastTimeS = 0.0;
        try
        {
            while (true)
            {
                var session = new SensorSession(rates with { }, lastTimeS, clock, settings, listener);
                var fault = await route.OnFailureAsync(await AttemptAsync(session, cancel), session, cancel);
                _reporter.Failed(fault, ++_failuresInARow);
                lastTimeS = session.LastTimeS;
                var isQuick = fault.Kind != FaultKind.Unusable && _failuresInARow <= settings.QuickTries;
                await Task.Delay(isQuick ? settings.QuickRetry : settings.SlowRetry, clock.Time, cancel);
            }
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
        }
    }

    private static SensorFault Silent(SensorSession session) => new(
        FaultKind.Dropped,
        session.Count() is { Samples: 0, SkippedBytes: > 0 }
            ? "It sends bytes, but no sample can be read from them. Check Protocol, the cable and any BaudRate."
            : "It is connected but silent. Check that it is on and charged, and that Protocol names it.");

    private async Task<SensorFault> AttemptAsync(SensorSession session, CancellationToken cancel)
    {
        try
        {
            var (link, driver) = await route.ConnectAsync(session, cancel);
            await using (link) return await AttendAsync(link, driver, session, cancel);
        }
        catch (SensorFault fault)
        {
            return fault;
        }
        catch (Exception bug) when (!cancel.IsCancellationRequested)
        {
            SensorLog.Unexpected(logger, site.Name(), bug);
            return SensorFault.Unusable($"Reading it failed unexpectedly: {bug.Message}");
        }
        finally
        {
            session.Close();
            _reporter.Ended(session);
        }
    }

    private async Task<SensorFault> AttendAsync(ILink link, ISensorDriver driver, SensorSession session, CancellationToken cancel)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var starting = driver.StartAsync(ending.Token);
        var commands = PollAsync(driver, starting, ending.Token);
        try
        {
            return await WatchAsync(link, starting, commands, session, cancel);
        }
        finally
        {
            await ending.CancelAsync();
            await commands.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            using var deadline = new CancellationTokenSource(settings.Reply, clock.Time);
            if (starting.IsCompletedSuccessfully && !link.Broken.IsCompleted)
                await driver.StopAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task PollAsync(ISensorDriver driver, Task starting, CancellationToken cancel)
    {
        await starting;
        while (true)
        {
            // A failed battery reading is no reason to drop a good stream; a dead link shows as silence.
            await driver.PollAsync(cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(settings.Battery, clock.Time, cancel);
        }
    }

    private async Task<SensorFault> WatchAsync(
        ILink link, Task starting, Task commands, SensorSession session, CancellationToken cancel)
    {
        var meter = new RateMeter(session);
        var ended = Task.WhenAny(link.Broken, commands);
        var endedOrBegun = Task.WhenAny(ended, session.FirstSample);
        var startedS = clock.NowS;
        while (true)
        {
            await session.WaitAsync(endedOrBegun.IsCompleted ? ended : endedOrBegun, settings.Watch, cancel);
            if (session.Output.Refusal is { } refusal) return SensorFault.Unusable(refusal);
            if (link.Broken.IsCompleted) return await link.Broken;
            if (commands.IsCompleted) await commands;

            if (!starting.IsCompleted) startedS = clock.NowS;
            var silentS = clock.NowS - session.LastSampleArrivalS;
            if (Math.Min(silentS, clock.NowS - startedS) > settings.Silence.TotalSeconds) return Silent(session);
            if (silentS > FlushAfterS)
            {
                session.Flush();
                continue;
            }

            _failuresInARow = 0;
            route.OnStreaming();

            // Until its set-up is done, a sensor may be sending at the rate that it woke up with.
            if (starting.IsCompleted) meter.Update(session.Count());
            _reporter.Streaming(session, meter);
        }
    }
}
