using System.Text.Json;
using Gateway.Accuracy;
using Gateway.Measures.Assessments;
using Gateway.Measures.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Commands;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Assessments;

/// <summary>A simulated person, and commands sent at set sample times, run through the real stages.</summary>
internal sealed class GuidedSession(params Activity[] script) : IMeasure
{
    private readonly List<(double TimeS, string Name, string Json)> _commands = [];
    private MeasureContext _context = null!;

    public PersonSettings Person { get; init; } = new() { Impairment = 0.3 };

    public Site[] Sites { get; init; } = [Site.WristLeft, Site.Sternum];

    /// <summary>Which samples arrive.</summary>
    public Func<Site, ImuSample, bool> Arrives { get; init; } = (_, _) => true;

    public Func<MeasureContext, MeasureContext> Configure { get; init; } = context => context;

    public Action<MeasureContext, Moment>? OnTick { get; init; }

    public List<CommandOutcome> Outcomes { get; } = [];

    public CollectedResults Results { get; private set; } = new();

    public List<Assessment> Assessments => Results.Of<Assessment>();

    public List<Repetition> Repetitions => Results.Of<Repetition>();

    public List<AssessmentProgress> Progress => Results.Of<AssessmentProgress>(ResultKind.Retained);

    public static IMeasure[] Measures(MeasureContext context)
    {
        var joints = new JointsMeasure(context);
        return [joints, new AssessmentMeasure(context, joints)];
    }

    public GuidedSession Start(double timeS, string json) => Send(timeS, StartAssessment.Command, json);

    public GuidedSession Cancel(double timeS, string json = "{}") => Send(timeS, CancelAssessment.Command, json);

    public GuidedSession Run(int samplesInBatch = 512)
    {
        var person = new SimulatedPerson(Person, script);
        Results = Bench.Measure(
            Sites.ToDictionary(site => site, site => person.Samples(site).Where(sample => Arrives(site, sample))),
            context => _context = Configure(context with { IsLive = true, IsSimulated = true }),
            context => [.. Measures(context), this],
            samplesInBatch);
        return this;
    }

    public void Update(Moment moment)
    {
        OnTick?.Invoke(_context, moment);
        foreach (var (_, name, json) in _commands.Where(command => Grid.Ticks(command.TimeS) == moment.Tick))
        {
            var outcome = _context.Commands.SubmitAsync(name, JsonElement.Parse(json), CancellationToken.None);
            _context.Commands.RunWaiting();
            Outcomes.Add(outcome.GetAwaiter().GetResult());
        }
    }

    public void Finish() { }

    public GuidedSession Send(double timeS, string name, string json)
    {
        _commands.Add((timeS, name, json));
        return this;
    }
}
