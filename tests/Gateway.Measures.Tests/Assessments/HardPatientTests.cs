using Gateway.Accuracy.Joints;
using Gateway.Accuracy.Repetitions;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Sensors.Clocks;

namespace Gateway.Measures.Tests.Assessments;

/// <summary>Real movements, edited, of people on whom nothing was tuned.</summary>
public sealed class HardPatientTests
{
    [Fact]
    public void Few_valid_repetitions_are_wrong_most_are_right_and_nearly_all_leave_a_record()
    {
        var tally = HardPatientStudy.Pooled(HardPatientStudy.Score(setAside: true, draws: 1, targetsOnly: true));

        Assert.InRange(tally.WrongShare, 0, 0.03);
        Assert.InRange(tally.RightShare, 0.85, 1);
        Assert.InRange(tally.UnrecordedShare, 0, 0.02);
    }

    [Theory]
    [InlineData("drinking", "unedited")]
    [InlineData("drinking", "halt of 4 s")]
    [InlineData("drinking", "tremor, 3 Hz")]
    [InlineData("reach", "unedited")]
    [InlineData("reach", "halt of 2 s")]
    [InlineData("reach", "shifted hand")]
    public void In_a_guided_task_the_count_rises_within_3_s(string task, string condition) =>
        Assert.All(TaskTrials.CountDelaysS(task, Patient(task, condition)), delayS => Assert.True(delayS <= 3, $"{delayS} s"));

    [Theory]
    [InlineData("drinking", "halt of 4 s")]
    [InlineData("reach", "halt of 4 s")]
    [InlineData("reach", "shifted hand")]
    [InlineData("reach", "tremor with a harmonic, 5 Hz")]
    [InlineData("reach", "tremor only in movement, 4 Hz")]
    public void A_guided_task_waits_for_its_last_repetition_to_end(string task, string condition)
    {
        var patient = Patient(task, condition);
        var truth = patient.Intended.Repetitions();

        var results = TaskRun.Guided(task, truth.Count, patient.Samples);

        Assert.Equal(new(Right: truth.Count), Tally.Of(truth, TaskRun.RepetitionsInSampleTime(results)));
        Assert.Equal(AssessmentOutcomes.Completed, Assert.Single(results.Of<Assessment>()).Outcome);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.05)]
    public void Samples_lost_from_a_sensor_that_sends_no_time_spoil_at_most_one_valid_repetition_in_15(double loss)
    {
        var random = new Random(1);
        var tally = Tally.Sum(
            from task in (string[])["drinking", "reach"]
            from movement in HardPatient.People(task, setAside: true).Select(person => OpticalMovement.Read(task, person))
            let arrived = TimedByArrival(new VirtualSensor().Read(movement, random).FindAll(_ => random.NextDouble() >= loss))
            select Tally.Of(movement.Repetitions(), TaskRun.Recorded(task, arrived).Of<Repetition>()));

        Assert.InRange(tally.WrongShare, 0, 1 / 15.0);
        Assert.InRange(tally.RightShare, 0.5, 1);
        Assert.Equal(0, tally.Unrecorded);
    }

    [Fact]
    public void No_valid_repetition_of_a_strapped_on_sensor_ends_in_mid_movement()
    {
        // These trials have three parts or are cut short, so they are attempts that fit no task.
        var attemptCount = 0;
        foreach (var arm in WornArm.Strapped)
        {
            var truth = SharedData.ReadNumbers(SharedData.PathOf($"data/worn-arms/{arm.Name}/truth.csv"));
            Vec3 PositionM(int row) => new(truth["x_m"][row], truth["y_m"][row], truth["z_m"][row]);
            var stepsM = truth["time_s"].Skip(1).Select((_, row) => (PositionM(row + 1) - PositionM(row)).Length).ToList();
            var asCut = SharedData.ReadRecording(
                SharedData.PathOf($"data/worn-arms/{arm.Name}/{arm.Side.Wrist().Name()}.csv.gz"));
            foreach (var (samples, fromS) in new[] { (asCut, 0), (arm.BySite[arm.Side.Wrist()], arm.Truth[0].TimeS) })
            {
                var attempts = TaskRun.Recorded("point-near-1", samples).Of<Repetition>().ToList();
                attemptCount += attempts.Count;
                Assert.All(attempts, each => Assert.Equal(each.Valid, each.InvalidReason is null));
                foreach (var valid in attempts.Where(each => each.Valid))
                {
                    var row = Math.Min(truth["time_s"].Count(timeS => timeS < valid.EndS - fromS), stepsM.Count - 1);
                    Assert.True(stepsM[row] < 0.15 * stepsM.Max(), $"{arm.Name} ends at {valid.EndS - fromS} s");
                }
            }
        }

        Assert.InRange(attemptCount, WornArm.Strapped.Count(), int.MaxValue);
    }

    private static HardPatient Patient(string task, string condition) => HardPatient.Make(
        task,
        OpticalMovement.Read(task, HardPatient.People(task, setAside: true)[^1]),
        HardPatient.Conditions.Single(each => each.Name == condition),
        seed: 1);

    /// <summary>By the live clock, as if what was sent in each 40 ms arrived together.</summary>
    private static List<ImuSample> TimedByArrival(List<ImuSample> sent)
    {
        var (clock, timed) = (new ArrivalClock(new(Grid.RateHz, [50, Grid.RateHz, 200]), -1), new List<ImuSample>());
        foreach (var burst in sent.GroupBy(sample => Math.Ceiling(sample.TimeS / 0.04) * 0.04))
            clock.Add([.. burst], burst.Key, isOneBehind: false, timed);
        clock.Flush(timed);
        return timed.FindAll(sample => sample.TimeS >= 0);
    }
}
