using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;

namespace Gateway.Worker.Demo;

/// <summary>Has the simulated person do what the gateway asks for, as a patient would who follows the page.</summary>
internal sealed class DemoActor(SimulatedPerson person) : IResultSink
{
    private const double SettleS = 6;

    private IReadOnlyList<TaskDefinition> _tasks = [];
    private string? _assessment, _calibrationStep;

    public void Add(Result result)
    {
        switch (result.Payload)
        {
            case TaskList list:
                _tasks = list.Tasks;
                break;
            case AssessmentProgress { Step: AssessmentSteps.HoldStill } progress when progress.Assessment != _assessment:
                _assessment = progress.Assessment;
                person.BreakOff(Activity.Rest(SettleS), Performance(progress), Activity.Rest(SettleS));
                break;
            case AssessmentProgress { Step: AssessmentSteps.Ended }:
                person.BreakOff(Activity.Rest(2));
                break;
            case CalibrationProgress progress when progress.Step != _calibrationStep:
                _calibrationStep = progress.Step;
                if (progress.Step == CalibrationSteps.StandStill) person.BreakOff(Activity.Calibrate());
                break;
        }
    }

    private Activity Performance(AssessmentProgress progress)
    {
        // A few to spare, in case one does not count. The person stops when the gateway says that it has enough.
        var (side, count) = (Sites.ParseSide(progress.Side!)!.Value, (progress.RepetitionsWanted ?? 0) + 3);
        return _tasks.First(task => task.Id == progress.Task).Movement switch
        {
            TaskMovements.Drink => Activity.Drink(side, count),
            TaskMovements.Free => Activity.FreeMovement(150, side),
            _ => Activity.Reach(side, count),
        };
    }
}
