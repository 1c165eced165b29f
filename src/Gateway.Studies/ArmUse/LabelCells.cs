using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Studies.ArmUse;

/// <summary>Reads the cells that tables of windows and of intervals share.</summary>
internal static class LabelCells
{
    /// <summary>About 17 hours of one wrist. Training on this many takes a few hundred megabytes.</summary>
    public const int MostWindows = 250_000;

    /// <summary>Beyond any recording's length, and beyond any Unix time.</summary>
    private const double MostTimeS = 1e11;

    /// <summary>Null for an empty cell or a missing value.</summary>
    public static bool? YesOrNo(this TextTable table, int column) => table.Shown(column).ToLowerInvariant() switch
    {
        "yes" or "y" or "true" => true,
        "no" or "n" or "false" => false,
        _ when table.TryNumber(column, out var number) && number is 0 or 1 or double.NaN =>
            double.IsNaN(number) ? null : number == 1,
        _ => throw table.WrongCell(column, "1 or 0, or yes or no"),
    };

    public static Side ReadSide(this TextTable table, int column, string expected = "left or right") =>
        table.Text(column).ToLowerInvariant() switch
        {
            "left" or "l" or "wrist-left" => Side.Left,
            "right" or "r" or "wrist-right" => Side.Right,
            _ => throw table.WrongCell(column, expected),
        };

    public static double Seconds(this TextTable table, int column) =>
        table.TryNumber(column, out var timeS) && timeS is >= 0 and < MostTimeS
            ? timeS
            : throw table.WrongCell(column, "seconds from 0");

    public static BadInputException WrongCell(this TextTable table, int column, string expected) => table.Fault(
        $"'{TextTable.Excerpt(table.Shown(column))}' cannot stand under {TextTable.Excerpt(table.ColumnNames[column])}. "
        + $"Write {expected}.");
}
