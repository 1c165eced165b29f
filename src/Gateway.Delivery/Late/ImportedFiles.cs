using System.Security.Cryptography;
using Gateway.Delivery.Storage;
using Gateway.Motion;

namespace Gateway.Delivery.Late;

/// <summary>
/// The files that were imported by hand for each patient, as empty files named by their SHA-256. One from before a patient had
/// the gateway is in nobody's time, and only this keeps it from being given to the next patient too.
/// </summary>
internal sealed class ImportedFiles(DataDirectory directory, string patientId)
{
    private const string FolderName = "imported";

    private readonly List<string> _notes = [];

    /// <exception cref="BadInputException">It was imported for somebody else.</exception>
    public void Add(string path)
    {
        string name;
        using (var file = File.OpenRead(path)) name = Convert.ToHexStringLower(SHA256.HashData(file));

        using var owner = DirectoryOwner.Become(directory);
        var own = Path.Combine(directory.PatientDirectory(patientId), FolderName, name);
        var others = Directory.Exists(directory.Patients) ? Directory.GetDirectories(directory.Patients) : [];
        if (others.Select(folder => Path.Combine(folder, FolderName, name)).Except([own]).FirstOrDefault(File.Exists) is { } note)
        {
            throw new BadInputException(
                $"{path} was imported for another patient, so it is refused. If that was the mistake, delete {note} first.");
        }

        _notes.Add(own);
    }

    public void Commit()
    {
        using var owner = DirectoryOwner.Become(directory);
        foreach (var note in _notes) DurableFiles.Replace(note, []);
    }
}
