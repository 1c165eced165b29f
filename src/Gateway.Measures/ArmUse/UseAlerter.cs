using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;
using Microsoft.Extensions.Logging;

namespace Gateway.Measures.ArmUse;

/// <summary>Raises the alerts of wear and use.</summary>
internal sealed class UseAlerter(MeasureContext context)
{
    public ILogger Log { get; } = context.Logs.CreateLogger(ArmUseLog.Category);

    /// <summary>About a sensor, so the technician's log has it too.</summary>
    public void AboutSensor(long second, string code, string message, Site? site)
    {
        context.Results.Alert(context.Timeline.StampAt(second), code, message, site);
        ArmUseLog.AlertRaised(Log, code, message);
    }

    /// <summary>About the patient, so it is for the clinic alone.</summary>
    public void AboutPatient(Stamp stamp, string code, string message) => context.Results.Alert(stamp, code, message);
}
