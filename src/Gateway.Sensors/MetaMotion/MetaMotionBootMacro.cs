using static Gateway.Sensors.MetaMotion.MetaMotionBoard;
using static Gateway.Sensors.MetaMotion.MetaMotionChip;
using static Gateway.Sensors.MetaMotion.MetaMotionLog;

namespace Gateway.Sensors.MetaMotion;

/// <summary>The commands, kept in a board's flash, with which it starts its log again after a reset or a flat battery.</summary>
internal static class MetaMotionBootMacro
{
    private const byte AtBoot = 1, AddCommand = 0x03, End = 0x04, EraseAll = 0x08;

    /// <summary>A board with this many macros has them erased, to keep room for ours.</summary>
    private const int MostMacros = 4;

    /// <summary>
    /// Adds a macro that overrides any earlier one. Those are not erased first, because a board erases only once its link has
    /// ended and might take the new one too. False if it had to erase, so that the next connection must try again.
    /// </summary>
    public static async Task<bool> TryRecordAsync(
        MetaMotionBoard board, MetaMotionChip chip, byte rateSetting, CancellationToken cancel)
    {
        if (await board.AskAsync([Macros, Add, AtBoot], cancel) is [_, _, var id])
        {
            byte[][] commands =
            [
                [Logging, Enable, 0],
                [Logging, RemoveAllLoggers],
                [Accelerometer, Configuration, rateSetting, chip.Ranges[0].Code],
                AddLogger(chip, XyPart),
                AddLogger(chip, ZPart),
                [Logging, WhenFull, 0],
                [Logging, Enable, 1],
                [Accelerometer, Sampling, 1, 0],
                [Accelerometer, Power, 1],
            ];
            foreach (var command in commands) await board.SendAsync([Macros, AddCommand, .. command], cancel);
            await board.SendAsync([Macros, End], cancel);
            if (id < MostMacros) return true;
        }

        await board.SendAsync([Macros, EraseAll], cancel);
        return false;
    }
}
