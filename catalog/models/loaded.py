from django.db import models


class LoadedData(models.Model):
    """A built-in data set that has been loaded, so that what the catalog's keeper removes stays removed."""

    name = models.CharField(max_length=50, primary_key=True)

    def __str__(self) -> str:
        return self.name
