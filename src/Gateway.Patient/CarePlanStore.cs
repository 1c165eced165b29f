using System.Text.Json;
using Gateway.Measures;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Commands;
using Gateway.Pipeline.Results;

namespace Gateway.Patient;

/// <summary>Takes <c>command/care-plan</c>, and keeps the plan across restarts.</summary>
internal sealed class CarePlanStore
{
    private const int Version = 1;

    private readonly MeasureContext _context;
    private volatile CarePlan? _plan;

    public CarePlanStore(MeasureContext context)
    {
        _context = context;
        var kept = context.History.Kept(CarePlan.Command, PageJson.Default.KeptPlan);
        if (kept?.Version > Version)
        {
            throw new BadInputException(
                $"The stored care plan is version {kept.Version}, which needs a newer rehab-gateway. Upgrade it.");
        }

        _plan = kept?.Plan.Deserialize(CarePlanJson.Default.CarePlan);
        context.Commands.Register(CarePlan.Command, CarePlanJson.Default.CarePlan, Take);
    }

    /// <summary>Null until a clinic has sent one.</summary>
    public CarePlan? Plan => _plan;

    private CommandOutcome Take(CarePlan plan)
    {
        if (plan.FindFault() is { } fault) return CommandOutcome.Refused(fault);
        if (plan.Patient != _context.Patient.Id)
        {
            return CommandOutcome.Refused(
                "The plan is for another patient. Check Patient:Id, and whom the gateway is assigned to.");
        }

        // From the settings, not the published list: a plan that waited at the broker arrives before the first tick.
        var known = _context.Settings.Assessments.Tasks.All.Select(task => task.Id);
        if (plan.Tasks.ExceptBy(known, task => task.Task).FirstOrDefault() is { } unknown)
        {
            return CommandOutcome.Refused(
                $"This gateway has no task '{unknown.Task}'. Choose another, or add it to its task file.");
        }

        // The journal gets it first, so that health never takes the plan in force for stored before it is.
        plan = plan with { Transaction = null };
        var kept = new KeptPlan(Version, JsonSerializer.SerializeToElement(plan, CarePlanJson.Default.CarePlan));
        _context.Results.Keep(CarePlan.Command, kept, PageJson.Default.KeptPlan);
        _plan = plan;
        return CommandOutcome.Done;
    }
}
