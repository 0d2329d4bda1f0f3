"""The 53 programs of Hewlett-Packard's *HP-55 programmes statistiques*, one data file each."""
