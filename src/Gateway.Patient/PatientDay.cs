using System.Text.Json;
using Gateway.Measures;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Patient;

/// <summary>
/// Follows the pipeline's results, and says from them how the patient's day stands. Safe to call from any thread.
/// </summary>
internal sealed class PatientDay : IResultSink
{
    private const int WeekDays = 7;

    /// <summary>What is offered until a clinic has sent a plan, unless the ladder suggests something.</summary>
    private static readonly string[] UsualTasks = ["drinking", "reach"];

    private readonly MeasureContext _context;
    private readonly Func<DateTime> _nowUtc;
    private readonly Lock _lock = new();
    private readonly SensorAdviser _sensors = new();
    private readonly Dictionary<DateOnly, UseDay> _days = [];
    private readonly Dictionary<string, DateOnly> _lastDone = [];
    private IReadOnlyList<TaskDefinition> _tasks = [];
    private string? _suggested;
    private AssessmentProgress? _assessment;
    private CalibrationProgress? _calibration;

    public PatientDay(MeasureContext context, Func<DateTime> nowUtc)
    {
        (_context, _nowUtc) = (context, nowUtc);
        var now = nowUtc();
        foreach (var record in context.History.Records(RecordKinds.UseDay, now.AddDays(-WeekDays - 1)))
            Take(record.Data.Deserialize(UseJson.Default.UseDay)!, record.Time);
        foreach (var record in context.History.Records(RecordKinds.Assessment, now.AddDays(-2)))
            Take(record.Data.Deserialize(AssessmentJson.Default.Assessment)!, record.Time);
    }

    public void Add(Result result)
    {
        if (result.Kind is not (ResultKind.Record or ResultKind.Retained)) return;
        lock (_lock) Take(result.Payload, result.Stamp.Utc);
    }

    public void ForgetTurnedSensors()
    {
        lock (_lock) _sensors.ForgetTurned();
    }

    public PageState Describe(CarePlan? plan)
    {
        var today = LocalDate(_nowUtc());
        var side = _context.Patient.AffectedSide
            ?? (_context.Sites.Where(Sites.IsWrist).ToList() is [var only] ? only.Arm() : null);
        lock (_lock)
        {
            return new()
            {
                Simulated = _context.IsSimulated,
                Side = side?.Name(),
                Sensors = [.. _context.Sites.Select(site => _sensors.ConditionOf(site, _context.LoggerOnlySites.Contains(site)))],
                GoalMinutes = plan?.GoalMinutes,
                Week = [.. Enumerable.Range(1 - WeekDays, WeekDays)
                    .Select(offset => UseOn(today.AddDays(offset), side, offset < 0))],
                Tasks = side is { } arm && _context.LoggerOnlySites.Contains(arm.Wrist()) ? [] : TasksOn(today, plan),
                Running = _tasks.FirstOrDefault(task => task.Id == _assessment?.Task),
                Assessment = _assessment,
                Calibration = _context.Sites.Any(site => site is Site.UpperArmLeft or Site.UpperArmRight) ? _calibration : null,
            };
        }
    }

    private void Take(object payload, DateTime time)
    {
        _sensors.Take(payload);
        switch (payload)
        {
            case UseDay day:
                _days[day.Date] = day;
                _days.Remove(day.Date.AddDays(-WeekDays));
                break;
            // A task that the patient could not do is not pressed on them again that day.
            case Assessment { Outcome: AssessmentOutcomes.Completed or AssessmentOutcomes.Unable } assessment:
                _lastDone[assessment.Task] = LocalDate(time);
                break;
            case TaskList list:
                _tasks = list.Tasks;
                break;
            case TaskLadder ladder:
                _suggested = ladder.NextTask;
                break;
            case AssessmentProgress progress:
                _assessment = progress;
                break;
            case CalibrationProgress progress:
                _calibration = progress;
                break;
        }
    }

    private DayUse UseOn(DateOnly date, Side? side, bool isPast)
    {
        var day = _days.GetValueOrDefault(date);
        var arm = side is null ? null : side == Side.Left ? day?.Left : day?.Right;
        var isAwaited = isPast && day?.AwaitedSites is not null;
        return new(date, (int?)arm?.UseMinutes, Partial: isPast && !isAwaited && day is { Valid: false }, isAwaited);
    }

    private List<TodaysTask> TasksOn(DateOnly today, CarePlan? plan)
    {
        var offered = plan?.Tasks
            ?? [.. UsualTasks.Append(_suggested).OfType<string>().Distinct().Select(id => new PrescribedTask { Task = id })];
        return
        [
            .. offered.Join(_tasks, task => task.Task, known => known.Id, (task, known) => new TodaysTask(
                known,
                known.Movement == TaskMovements.Free ? null : task.Repetitions ?? known.Repetitions,
                Done: _lastDone.GetValueOrDefault(known.Id) == today)),
        ];
    }

    private DateOnly LocalDate(DateTime utc) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTimeFromUtc(utc, _context.Patient.TimeZone));
}
