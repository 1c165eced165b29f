using Gateway.Motion;
using Gateway.Sensors;

namespace Gateway.Worker.Checks;

/// <summary>Passes everything on, and keeps the sensor's <see cref="LogStatus"/> up to date in the background.</summary>
internal sealed class LogStatusListener(ISensorListener next, SensorSetup setup, string dataDirectory) : ISensorListener
{
    private LogStatus? _status;

    /// <summary>Completes once every change so far is in the file.</summary>
    public Task Saving { get; private set; } = Task.CompletedTask;

    public void OnSamples(ReadOnlySpan<ImuSample> samples) => next.OnSamples(samples);

    public void OnAlert(string code, string message) => next.OnAlert(code, message);

    public void OnCondition(SensorCondition condition)
    {
        next.OnCondition(condition);
        if (!setup.Log || LogStatus.Of(setup, condition) is not { } status || status == _status) return;
        _status = status;
        Saving = Saving.ContinueWith(_ => status.Save(dataDirectory, setup.Site), TaskScheduler.Default);
    }
}
