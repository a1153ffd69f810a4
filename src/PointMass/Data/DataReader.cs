namespace PointMass.Data;

/// <summary>Tells a data file's format from its content, since names such as data.txt say nothing, and reads it.</summary>
internal static class DataReader
{
    /// <summary>Enough for a zip of a gzipped file, and no more, since an archive can be made to hold itself.</summary>
    private const int MaxPackings = 2;

    /// <param name="bytes">The file's content.</param>
    /// <param name="file">Its path, for messages, and the name of the matrix that it holds, if any.</param>
    /// <param name="catalog">Receives what it holds.</param>
    /// <exception cref="InputException">It cannot be read.</exception>
    public static void Read(byte[] bytes, DataFile file, DataCatalog catalog)
    {
        string path = file.Path, name = path;
        for (int packings = 0; packings < MaxPackings && Archive.Unpack(bytes, name, path) is { } inner; packings++)
        {
            (bytes, name) = inner;
        }

        if (Workbook.Is(bytes))
        {
            AddSheets(Workbook.Read(bytes, path, file.Rules), file, catalog);
            return;
        }

        if (RUnserializer.Is(bytes))
        {
            RSavedData.Read(bytes, file, catalog);
            return;
        }

        string text = TextFile.Decode(bytes, path);
        string extension = Path.GetExtension(name).ToUpperInvariant();
        bool mustBeTable = file.MatrixName is not null || extension is ".CSV" or ".TSV";
        if (!mustBeTable && (extension == ".JSON" || text.AsSpan().TrimStart() is ['{' or '[', ..]))
        {
            JsonData.Read(text, file, catalog);
        }
        else if (!mustBeTable
            && (extension == ".R" || (RSyntax.Opens(text) && !text.StartsWith("sep=", StringComparison.Ordinal))))
        {
            RData.Read(text, path, catalog);
        }
        else
        {
            AddSheets([DelimitedText.Read(text, path, file.Rules)], file, catalog);
        }
    }

    private static void AddSheets(List<Sheet> sheets, DataFile file, DataCatalog catalog)
    {
        if (file.MatrixName is { } name)
        {
            Sheet only = sheets.Count == 1 ? sheets[0] : throw new InputException(
                $"{file.Path}: several sheets hold numbers. Save the one for '{name}' as a file of its own.");
            if (file.Rules == TableRules.Format1)
            {
                catalog.Add(Format1Tables.ReadMatrix(name, only));
            }
            else
            {
                catalog.AddMatrix(name, MatrixFile.ReadTable(only));
            }

            return;
        }

        foreach (var sheet in sheets)
        {
            try
            {
                catalog.Add(Table.From(sheet, file.Rules));
            }
            catch (InputException refusal) when (sheets.Count > 1)
            {
                // One sheet of several may be notes or working. It is at fault only if the model wants one of its columns.
                foreach (string heading in new TableHeader(sheet).Names)
                {
                    catalog.Add(DataEntry.Unusable(heading, sheet.Source, refusal.Message));
                }
            }
        }
    }
}
