using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Joints;

/// <summary>
/// Writes <c>joints-SIDE.csv</c>. Rows are written in blocks well behind the input, so that a stretch of rest gets the
/// headings that the movement after it reveals.
/// </summary>
internal sealed class JointsTrace(Traces traces, BodyTracker body, Side side, InverseDynamics? dynamics)
{
    private const int BlockTicks = 10 * Grid.RateHz, HindsightTicks = 60 * Grid.RateHz;

    private static readonly Dof[] OtherAngles = [.. Dofs.All.Where(dof => dof != Dof.ElbowFlexion)];

    private static readonly string Header = string.Join(',', (string[])
    [
        "time_s", "elbow_flexion_deg", "shoulder_elevation_deg", "shoulder_plane_deg",
        .. OtherAngles.Select(dof => dof.Name() + "_deg"),
        .. from part in JointTorques.PartNames from dof in Dofs.All select $"{dof.Name()}_{part}_nm",
    ]);

    private readonly TraceFile _file = traces.Open($"joints-{side.Name()}.csv", Header);
    private readonly JointSeries _series = new(BlockTicks + 2 * JointSeries.MarginTicks, dynamics);
    private long? _nextTick;

    public void Update()
    {
        _nextTick ??= body.Tick;
        if (body.Tick >= _nextTick + BlockTicks + HindsightTicks) WriteBlock(_nextTick.Value);
    }

    public void Finish()
    {
        while (_nextTick <= body.Tick) WriteBlock(_nextTick.Value);
    }

    private void WriteBlock(long firstTick)
    {
        _series.Load(body, side, firstTick - JointSeries.MarginTicks);
        for (var i = 0; i < BlockTicks; i++) WriteRow(firstTick + i, JointSeries.MarginTicks + i);
        _nextTick = firstTick + BlockTicks;
    }

    private void WriteRow(long tick, int index)
    {
        ref readonly var angles = ref _series[index];
        if (!angles.HasAny) return;

        _file.Add(Grid.TimeS(tick), decimals: 2);
        AddDegrees(angles.Rad[Dof.ElbowFlexion]);
        AddDegrees(angles.ShoulderElevationRad);
        AddDegrees(angles.ShoulderPlaneRad);
        foreach (var dof in OtherAngles) AddDegrees(angles.Rad[dof]);

        var torques = _series.Torques(index);
        for (var part = 0; part < JointTorques.PartNames.Count; part++)
        {
            for (var dof = 0; dof < Dofs.Count; dof++) _file.Add(torques[part, (Dof)dof], decimals: 4);
        }

        _file.EndRow();
    }

    private void AddDegrees(double angleRad) => _file.Add(angleRad * Units.DegPerRad, decimals: 2);
}
