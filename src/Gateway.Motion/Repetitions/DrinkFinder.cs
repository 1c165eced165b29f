namespace Gateway.Motion.Repetitions;

/// <summary>A drink is a rise and fall of the wrist, with the reach to the glass before it and the return after it.</summary>
internal sealed class DrinkFinder : RoundTripFinder
{
    /// <summary>Someone who bends to meet the glass still lifts the wrist by about 0.18 m.</summary>
    protected override double LeastExtentM => 0.12;

    protected override double ExtentM(WristPath path, int from, int index) => path.PositionM[index].Z - path.PositionM[from].Z;

    protected override Vec3 WayOutM(WristPath path, int start, Excursion excursion) =>
        DrinkPhases.AtGlass(path, start, excursion.Top) is { } glass
            ? (path.PositionM[glass] - path.PositionM[start]) with { Z = 0 }
            : Vec3.Zero;

    /// <summary>The mouth may lie as near home as the glass does, so the way home begins only after the way down.</summary>
    protected override int HomewardFrom(Excursion excursion) => excursion.Back!.Value;
}
