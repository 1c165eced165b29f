using Gateway.Delivery;
using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Capturing;

namespace Gateway.Worker.Checks;

/// <summary>Listens to all sensors at once, as when running: a radio that carries one may not carry four.</summary>
/// <param name="Wait">For a sensor to begin streaming.</param>
/// <param name="CapturePath">Where to record their raw traffic; null for nowhere.</param>
/// <param name="CaptureTime">How long to go on recording after the check.</param>
internal sealed record SensorTrial(TimeSpan Wait, string? CapturePath, TimeSpan CaptureTime)
{
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(100);

    public async Task RunAsync(
        LiveSensors sensors, IReadOnlyList<SensorSetup> setups, string dataDirectory, TextWriter output,
        Action<string, Finding> print, CancellationToken cancel)
    {
        await using var file = CapturePath is null ? null : Create(CapturePath);
        var capture = file is null ? null : new CaptureWriter(file, sensors.Radio.Clock);
        var checks = setups.Select(setup => new SensorCheck(setup, capture)).ToList();
        foreach (var setup in setups) capture?.Introduce(setup);

        await output.WriteLineAsync("      Listening to the sensors; leave them lying still.");
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var listening = Task.WhenAll(checks.Select(check => sensors.RunAsync(check.Setup, check, stop.Token)));
        double endS;
        try
        {
            var timeUp = Task.Delay(Wait + TimeSpan.FromSeconds(SensorCheck.ListenS), stop.Token);
            while (!listening.IsCompleted && !timeUp.IsCompleted && !checks.TrueForAll(check => check.HasHeardEnough))
                await Task.Delay(Look, cancel);
            foreach (var check in checks) print(check.Setup.Site.Name(), check.Judge(LogStatus.Load(dataDirectory, check.Setup)));
            if (capture is null) return;

            await output.WriteLineAsync(
                $"      Capturing for {CaptureTime.TotalSeconds} s. To test 1 g and the gyroscope, "
                + "lay the sensors on each of their six sides for 3 s.");
            await Task.Delay(CaptureTime, cancel);
            endS = sensors.Radio.Clock.NowS;
        }
        finally
        {
            await stop.CancelAsync();
            await listening;
        }

        foreach (var check in checks) check.JudgeCapture(endS).ForEach(finding => print(check.Setup.Site.Name(), finding));
        print("capture", capture.Failure is { } failure
            ? new(false, $"{CapturePath} is cut short: {failure}", "Make room, or name a file on another disk.")
            : new(true, $"written to {CapturePath}"));
    }

    /// <summary>Unbuffered, so that a capture that is interrupted is whole as far as it goes.</summary>
    private static StreamWriter Create(string path)
    {
        try
        {
            return new(new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0)) { AutoFlush = true };
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"--capture needs a new file that {Environment.UserName} may write. {cause.Message}");
        }
    }
}
