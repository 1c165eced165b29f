using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Logs;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Supervision;

/// <summary>
/// Keeps one sensor of any vendor streaming or, given a keeper for its log, logging: connects, watches, and starts again
/// whatever goes wrong.
/// </summary>
internal sealed class SensorSupervisor(
    SensorSetup setup, SampleRates rates, ISensorRoute route, ISensorListener listener, LogKeeper? log,
    SteadyClock clock, LinkSettings settings, ILogger logger)
{
    private readonly SensorReporter _reporter = new(setup.Site, listener, log, logger);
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
                var session = new SensorSession(rates with { }, lastTimeS, clock, settings, listener)
                {
                    IsMeantToLog = setup.Log,
                };
                var fault = await AttemptAsync(session, cancel);
                if (fault is not null)
                    _reporter.Failed(fault = await route.OnFailureAsync(fault, session, cancel), ++_failuresInARow);
                lastTimeS = session.LastTimeS;
                var isQuick = fault?.Kind != FaultKind.Unusable && _failuresInARow <= settings.QuickTries;
                await Task.Delay(isQuick ? settings.QuickRetry : settings.SlowRetry, clock.Time, cancel);
            }
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
        }
    }

    private void OnWorking()
    {
        _failuresInARow = 0;
        route.OnStreaming();
    }

    /// <summary>Returns why the connection ended; null if it was only to make another.</summary>
    private async Task<SensorFault?> AttemptAsync(SensorSession session, CancellationToken cancel)
    {
        try
        {
            var (link, driver) = await route.ConnectAsync(session, cancel);
            await using (link)
            {
                if (log is null) return await AttendAsync(link, driver, session, cancel);
                await new LoggingConnection(link, (ILoggingDriver)driver, session, log, route, _reporter, OnWorking)
                    .RunAsync(cancel);
                return null;
            }
        }
        catch (SensorFault fault)
        {
            return fault;
        }
        catch (Exception bug) when (!cancel.IsCancellationRequested)
        {
            SensorLog.Unexpected(logger, setup.Site.Name(), bug);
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
        var watch = new StreamWatch(session);
        var ended = Task.WhenAny(link.Broken, commands);
        var endedOrBegun = Task.WhenAny(ended, session.FirstSample);
        while (true)
        {
            await session.WaitAsync(endedOrBegun.IsCompleted ? ended : endedOrBegun, settings.Watch, cancel);
            if (session.Output.Refusal is { } refusal) return SensorFault.Unusable(refusal);
            if (link.Broken.IsCompleted) return await link.Broken;
            if (commands.IsCompleted) await commands;

            if (session.IsOnlyLogging)
            {
                OnWorking();
                _reporter.Recording(session, null);
            }
            else if (watch.IsFlowing(starting.IsCompleted))
            {
                OnWorking();
                _reporter.Streaming(session, watch.Meter);
            }
        }
    }
}
