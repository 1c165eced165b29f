using System.Text.Json;
using Gateway.Measures;
using Gateway.Measures.Joints;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Commands;

namespace Gateway.Accuracy.Joints;

/// <summary>Runs the joints alone behind the real stages, with a script that acts at chosen ticks.</summary>
internal sealed class JointsBench : IMeasure
{
    private readonly MeasureContext _context;
    private readonly Action<JointsBench> _eachTick;

    private JointsBench(MeasureContext context, Action<JointsBench> eachTick) =>
        (_context, _eachTick, Joints) = (context, eachTick, new(context));

    public JointsMeasure Joints { get; }

    public long Tick { get; private set; }

    public static CollectedResults Run(
        IReadOnlyDictionary<Site, IEnumerable<ImuSample>> samples,
        Action<JointsBench> eachTick,
        Func<MeasureContext, MeasureContext>? configure = null) =>
        Bench.Measure(samples, configure, context => [new JointsBench(context, eachTick)]);

    public CommandOutcome Send(string command, string json = "{}")
    {
        var outcome = _context.Commands.SubmitAsync(command, JsonElement.Parse(json), CancellationToken.None);
        _context.Commands.RunWaiting();
        return outcome.GetAwaiter().GetResult();
    }

    public void Update(Moment moment)
    {
        Joints.Update(moment);
        Tick = moment.Tick;
        _eachTick(this);
    }

    public void Finish() => Joints.Finish();
}
