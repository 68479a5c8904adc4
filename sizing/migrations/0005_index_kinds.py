from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sizing", "0004_idempotency_and_leases"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="study",
            name="sizing_stud_owner_i_f195aa_idx",
        ),
        migrations.RemoveIndex(
            model_name="study",
            name="sizing_stud_status_5b9cc8_idx",
        ),
        migrations.AddIndex(
            model_name="study",
            index=models.Index(
                fields=["owner", "status", "-created_at", "kind"], name="sizing_stud_owner_i_53fe13_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="study",
            index=models.Index(fields=["status", "created_at", "kind"], name="sizing_stud_status_091ce8_idx"),
        ),
    ]
