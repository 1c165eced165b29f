using Gateway.Motion;
using Gateway.Recordings.Loggers;

namespace Gateway.Recordings;

/// <summary>Chooses a reader by what a file holds, whatever it is called.</summary>
internal static class SampleReaders
{
    public static ISampleReader Open(string path)
    {
        var file = InputFile.Open(path);
        try
        {
            if (CwaReader.Starts(file.Head)) return new CwaReader(file);
            if (GeneActivReader.Starts(file.Head)) return new GeneActivReader(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }

        using (file) return ZipInput.Starts(file.Head) && !file.IsGzip ? OpenZip(path) : new RecordingRows(path);
    }

    private static Gt3xReader OpenZip(string path)
    {
        var zip = new ZipInput(path);
        try
        {
            if (Gt3xReader.Holds(zip)) return new Gt3xReader(zip);
            throw new BadInputException(zip.Has("xl/workbook.xml") || zip.Has("content.xml")
                ? $"{path} is a workbook, which cuts long recordings and their times short. Give the sensor's own file, or save "
                    + "the sheet as CSV."
                : $"{path} is a zip archive, but no ActiGraph .gt3x. Unpack it, and name a recording in it.");
        }
        catch
        {
            zip.Dispose();
            throw;
        }
    }
}
