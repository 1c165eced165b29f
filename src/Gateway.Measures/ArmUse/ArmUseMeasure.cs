using Gateway.Learning.ArmUse;
using Gateway.Measures.ArmUse.Wear;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Motion.Wear;
using Gateway.Pipeline;

namespace Gateway.Measures.ArmUse;

/// <summary>
/// Decides each second whether each arm is in use. It runs only the configured measure, unless traces want them all.
/// </summary>
internal sealed class ArmUseMeasure : IMeasure
{
    private readonly MeasureContext _context;
    private readonly BodyWatch _body;
    private readonly FixedMeasures[] _fixed;
    private readonly LearnedUse? _learned;
    private readonly IUseReporter? _reporter;
    private readonly UseTrace[] _traces;
    private readonly bool _reportsLate;

    /// <summary>The second that waits for the model's look-ahead.</summary>
    private MeasuredSecond? _waiting;

    private long _lastTick = -1;

    /// <param name="context">The sites and settings.</param>
    /// <param name="reporter">
    /// Makes what takes the seconds, given the model's id. By default they become minutes and days.
    /// </param>
    public ArmUseMeasure(MeasureContext context, Func<string?, IUseReporter>? reporter = null)
    {
        var (measure, affected, alerter) =
            (context.Settings.ArmUse.Measure, context.Patient.AffectedSide, new UseAlerter(context));
        var sides = Sites.Sides.Where(side => context.Sites.Contains(side.Wrist())).ToList();
        var (isLearned, isTraced) = (measure == UseMeasures.Learned, context.Traces is not null);
        var model = isLearned || isTraced ? ChooseModel(context) : null;
        var withPublished = isTraced || NamedMeasures.IsPublished(measure);
        reporter ??= modelId => new UseReporter(context, alerter, modelId);

        _context = context;
        _body = new(context, alerter);
        _fixed = [.. Sites.Sides.Select(side => new FixedMeasures(side == affected, withPublished))];
        _learned = model is null ? null : new(model, affected);
        _reporter = sides.Count == 0 ? null : reporter(isLearned ? model!.Id : null);
        _traces = context.Traces is { } traces ? [.. sides.Select(side => new UseTrace(traces, side, measure))] : [];
        _reportsLate = isLearned && _learned!.LooksAhead;
    }

    public void Update(Moment moment)
    {
        _lastTick = moment.Tick;
        _body.Update(moment);
        _learned?.Update(moment);
        for (var side = Side.Left; side <= Side.Right; side++) _fixed[(int)side].Update(moment.Tick, moment[side.Wrist()]);
        if ((moment.Tick + 1) % Grid.RateHz == 0) EndSecond(moment.Tick / Grid.RateHz);
    }

    public void Finish()
    {
        var ticksInSecond = (int)((_lastTick + 1) % Grid.RateHz);
        for (var window = ticksInSecond / UseWindow.Ticks; window < UseWindow.PerSecond; window++) _learned?.EndWindow();
        if (ticksInSecond >= SecondSummer.LeastTicks)
        {
            EndSecond(_lastTick / Grid.RateHz);
            for (var window = 0; window < UseWindow.PerSecond; window++) _learned?.EndWindow();
        }

        if (_waiting is { } last) Complete(WithLearned(last));
        _reporter?.Finish();
        _body.Finish();
    }

    private static UseModel ChooseModel(MeasureContext context) => context.Settings.ArmUse.Model switch
    {
        { Simulated: true } model when context.IsLive && !context.IsSimulated => throw new BadInputException(
            $"ArmUse:Model: {model.Id} was fitted to a simulated person, so it cannot measure a real one. "
            + "Train it on real recordings."),
        var model => model ?? UseModel.Shipped,
    };

    private void EndSecond(long number)
    {
        _body.EndSecond(number);
        var minute = _context.Timeline.MinuteOf(number);
        var second = new MeasuredSecond(number, minute, _body.IsWalking, EndWrist(Side.Left), EndWrist(Side.Right))
        {
            LooksSwapped = _body.LooksSwapped,
        };
        if (_learned is not { LooksAhead: true })
        {
            second = WithLearned(second);
            _reporter?.Add(second);
            Trace(second);
            return;
        }

        if (_waiting is { } before) Complete(WithLearned(before));
        if (!_reportsLate) _reporter?.Add(second);
        _waiting = second;
    }

    private WristSecond EndWrist(Side side)
    {
        var wrist = _body.Wrist(side);
        _learned?.SetOffBody(side, wrist.Wear.State == WearState.NotWorn);
        return wrist with { Fixed = _fixed[(int)side].EndSecond() };
    }

    private MeasuredSecond WithLearned(in MeasuredSecond second) => _learned is null ? second : second with
    {
        Left = second.Left with { Learned = _learned.EndSecond(Side.Left) },
        Right = second.Right with { Learned = _learned.EndSecond(Side.Right) },
    };

    private void Complete(in MeasuredSecond second)
    {
        if (_reportsLate) _reporter?.Add(second);
        Trace(second);
    }

    private void Trace(in MeasuredSecond second)
    {
        foreach (var trace in _traces) trace.Write(second);
    }
}
